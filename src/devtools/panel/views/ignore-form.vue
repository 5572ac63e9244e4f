<script setup lang="ts">
import { computed, onMounted, ref, useId, useTemplateRef } from 'vue'
import { IGNORE_FILE } from '../../rule-text.js'
import { copyText } from '../copy/deliver.js'
import { saveRules, showRules, writerFor } from '../model/ignoring.js'
import { usePanel } from '../model/panel.js'
import type { Row } from '../model/row.js'
import type { RuleChoice } from '../model/rule-choices.js'
import { plural } from '../wording.js'

const { title, rows, choices } = defineProps<{
  title: string
  /** What the rules are for. They all have the same writer, or none. */
  rows: Row[]
  choices: RuleChoice[]
}>()
const emit = defineEmits<{ close: [] }>()

const panel = usePanel()
const group = useId()
const reasonField = useTemplateRef('reasonField')
const reason = ref('')
const isSaving = ref(false)
const chosenLabel = ref(choices[0]?.label)
const writer = computed(() => rows[0] && writerFor(panel, rows[0]))

const rules = computed(() => {
  const choice = choices.find(({ label }) => label === chosenLabel.value) ?? choices[0]
  const text = reason.value.trim()
  return (choice?.rules ?? []).map((rule) => (text ? { ...rule, reason: text } : rule))
})

function copy(): Promise<void> {
  return panel.attempt('copy', async () => {
    await copyText(showRules(rules.value), reasonField.value!)
    emit('close')
    return `Copied ${plural(rules.value.length, 'rule')}.`
  })
}

async function submit(): Promise<void> {
  const guard = writer.value
  if (!guard) return copy()
  isSaving.value = true
  await panel.attempt('save the rules', async () => {
    const notice = await saveRules(panel, { guard, rules: rules.value })
    emit('close')
    return notice
  })
  isSaving.value = false
}

onMounted(() => {
  // The choices come first, also where the field is below the fold or the details were scrolled.
  reasonField.value!.focus({ preventScroll: true })
  reasonField.value!.closest('.sheet')?.scrollTo(0, 0)
})
</script>

<template>
  <form
    class="ignore-form"
    :aria-label="title"
    @submit.prevent="submit"
    @keydown.esc.stop.prevent="$emit('close')"
  >
    <b>{{ title }}</b>
    <div v-if="choices.length > 1" class="choices" role="radiogroup" aria-label="What to ignore">
      <label v-for="{ label } in choices" :key="label">
        <input v-model="chosenLabel" type="radio" :name="group" :value="label" /> {{ label }}
      </label>
    </div>
    <slot />
    <div class="line">
      <input
        ref="reasonField"
        v-model="reason"
        type="text"
        placeholder="Reason (optional)"
        aria-label="Reason"
      />
      <button class="action primary" :disabled="isSaving">{{ writer ? 'Save' : 'Copy' }}</button>
      <button v-if="writer" type="button" class="action" @click="copy">Copy</button>
      <button type="button" class="action" @click="$emit('close')">Cancel</button>
    </div>
    <p v-if="writer" class="quiet">
      Adds {{ plural(rules.length, 'rule') }} to <code>{{ IGNORE_FILE }}</code>.
    </p>
    <p v-else class="quiet">
      Paste into the guard's <code>ignore</code> option, or for <code>_t</code> under Vite, into
      <code>{{ IGNORE_FILE }}</code>.
    </p>
    <pre class="code rules" tabindex="0" role="group" aria-label="Rules">{{
      showRules(rules)
    }}</pre>
  </form>
</template>
