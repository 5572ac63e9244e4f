<script setup lang="ts">
import { computed } from 'vue'
import { declarationOpener } from '../model/openers.js'
import { usePanel } from '../model/panel.js'
import { fromWords, showDeclaration, showOriginPath, showSource } from '../model/provenance.js'
import { headlineOf, type Row } from '../model/row.js'

const { row, cause } = defineProps<{ row: Row; cause: Row | undefined }>()
defineEmits<{ select: [row: Row] }>()

const panel = usePanel()
const origin = computed(() => row.violation.origin)
const declaredAt = computed(() => row.violation.declaredAt)
const openDeclaration = computed(() => declarationOpener(panel, row, declaredAt.value))
</script>

<template>
  <dl v-if="origin || declaredAt || row.violation.cause" class="trail">
    <template v-if="origin">
      <dt>{{ fromWords(origin) }}</dt>
      <dd>
        <code>{{ showSource(origin) }}</code>
        <template v-if="origin.path?.length"
          >, at <code>{{ showOriginPath(origin) }}</code></template
        >
        <span v-if="!origin.certain" class="quiet"> (a guess: matched by its contents)</span>
      </dd>
    </template>
    <template v-if="declaredAt">
      <dt>Declared</dt>
      <dd>
        <template v-if="declaredAt.fn"
          ><code>{{ declaredAt.fn }}</code
          >, at
        </template>
        <button
          v-if="openDeclaration"
          class="link code"
          title="Open in your editor"
          @click="openDeclaration"
        >
          {{ showDeclaration(declaredAt) }}
        </button>
        <code v-else>{{ showDeclaration(declaredAt) }}</code>
      </dd>
    </template>
    <template v-if="row.violation.cause">
      <dt>Echo of</dt>
      <dd v-if="cause">
        <button class="link" @click="$emit('select', cause)">
          {{ cause.violation.subject }}: {{ headlineOf(cause) }}
        </button>
      </dd>
      <dd v-else class="quiet">A violation that is mended, or no longer in the log.</dd>
    </template>
  </dl>
</template>
