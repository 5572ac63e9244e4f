<script setup lang="ts">
import { computed, ref } from 'vue'
import { writeLiteral } from '../copy/literal.js'
import type { TypeSchema } from '../model/messages.js'
import { showNumber } from '../wording.js'

const FIRST_LINES = 60

const { type } = defineProps<{ type: TypeSchema }>()
const whole = ref(false)
const lines = computed(() => {
  const { $schema: _draft, ...schema } = type.schema
  return writeLiteral(schema, 'json').split('\n')
})
</script>

<template>
  <p v-if="!type.complete" class="quiet">
    Part of this type is checked by code, which cannot be shown.
  </p>
  <pre class="code schema">{{ (whole ? lines : lines.slice(0, FIRST_LINES)).join('\n') }}</pre>
  <button v-if="lines.length > FIRST_LINES" class="link" @click="whole = !whole">
    {{ whole ? 'Show less' : `Show all ${showNumber(lines.length)} lines` }}
  </button>
</template>
