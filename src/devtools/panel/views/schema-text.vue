<script setup lang="ts">
import { computed, ref } from 'vue'
import { writeLiteral } from '../copy/literal.js'
import type { TypeSchema } from '../model/messages.js'
import { isContainer, memberOf } from '../model/snapshot.js'
import { showNumber } from '../wording.js'

const FIRST_LINES = 60

const { type } = defineProps<{ type: TypeSchema }>()
const whole = ref(false)

/** A schema that only points at a definition is shown as that definition, unless it is recursive. */
function unwrapped({ $schema: _draft, ...schema }: TypeSchema['schema']): object {
  const { $ref, $defs, ...rest } = schema
  const name = String($ref).replace('#/$defs/', '')
  const target = memberOf($defs, name)
  if (
    !isContainer(target) ||
    Object.keys(rest).length ||
    JSON.stringify($defs).includes(JSON.stringify($ref))
  )
    return schema
  const { [name]: _target, ...others } = $defs as Record<string, unknown>
  return Object.keys(others).length ? { ...target, $defs: others } : target
}

const lines = computed(() => writeLiteral(unwrapped(type.schema), 'json').split('\n'))
</script>

<template>
  <p v-if="!type.complete" class="quiet">
    Part of this type is checked by code, which cannot be shown.
  </p>
  <div class="code schema">
    <div
      v-for="(line, index) in whole ? lines : lines.slice(0, FIRST_LINES)"
      :key="index"
      :style="{ '--hang': `${line.search(/\S/) + 2}ch` }"
      v-text="line"
    />
  </div>
  <button v-if="lines.length > FIRST_LINES" class="link" @click="whole = !whole">
    {{ whole ? 'Show less' : `Show all ${showNumber(lines.length)} lines` }}
  </button>
</template>
