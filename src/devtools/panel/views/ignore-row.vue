<script setup lang="ts">
import { computed, ref } from 'vue'
import { usePanel } from '../model/panel.js'
import type { Row } from '../model/row.js'
import { choicesFor, narrowestRulesOf } from '../model/rule-choices.js'
import { showEchoes } from '../wording.js'
import IgnoreForm from './ignore-form.vue'

const { row } = defineProps<{ row: Row }>()

const { listing } = usePanel()
const withEchoes = ref(true)
const echoes = computed(() => listing.echoesOf(row))
const included = computed(() => (withEchoes.value ? echoes.value : []))
const echoesNeedRules = computed(
  () => narrowestRulesOf([row, ...echoes.value]).length > narrowestRulesOf([row]).length,
)
</script>

<template>
  <IgnoreForm
    title="Ignore from now on"
    :rows="[row, ...included]"
    :choices="choicesFor(row, included)"
  >
    <label
      v-if="echoesNeedRules"
      title="Without a rule, an echo is reported once its cause is ignored"
    >
      <input v-model="withEchoes" type="checkbox" /> Also its
      {{ echoes.length === 1 ? 'echo' : showEchoes(echoes.length) }}
    </label>
  </IgnoreForm>
</template>
