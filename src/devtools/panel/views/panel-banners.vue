<script setup lang="ts">
import { computed } from 'vue'
import { MODES } from '../model/messages.js'
import { usePanel } from '../model/panel.js'
import { plural } from '../wording.js'
import IconButton from './icon-button.vue'

const panel = usePanel()
const { notice, isBypassed, imported } = panel
const { guards, status } = panel.log

const pins = computed(() =>
  guards.value.flatMap((guard) =>
    guard.pinned.map(({ scope, mode }) => {
      const place = [guards.value.length > 1 && panel.labelOf(guard), scope].filter(Boolean)
      return { guard, scope, mode, label: place.join(' › ') || 'global' }
    }),
  ),
)

const ignoreFileProblem = computed(() => {
  const file = guards.value.find(({ ignoreFile }) => ignoreFile?.problem)?.ignoreFile
  const effect =
    file?.hasRules === false ? 'none of its rules apply' : 'its rules stay as they last were'
  return file && `${file.problem} Until it is mended, ${effect}.`
})

async function resetAll(): Promise<void> {
  for (const { guard, scope } of pins.value) await panel.pin([guard], scope, null)
}
</script>

<template>
  <div v-if="pins.length" class="banner pins" role="group" aria-label="Modes set in this panel">
    <span>Set for this tab:</span>
    <span v-for="{ guard, scope, mode, label } in pins" :key="guard.id + scope" class="chip">
      <span class="clipped">{{ label }}</span>
      <b>{{ MODES[mode] }}</b>
      <IconButton icon="close" :label="`Reset ${label}`" @click="panel.pin([guard], scope, null)" />
    </span>
    <button v-if="pins.length > 1" class="link" @click="resetAll">Reset all</button>
  </div>
  <p v-if="isBypassed && !imported" class="banner warning">
    Nothing is being checked: the mode is Bypass.
  </p>
  <p v-if="guards.length && status.otherVersion !== undefined" class="banner warning">
    A frame speaks protocol version {{ status.otherVersion }}, so its guards are not shown.
  </p>
  <p v-if="guards.length && (status.malformed || status.unreadable)" class="banner warning">
    The page sent {{ plural(status.unreadable || 1, 'message') }} that the panel cannot read.
  </p>
  <p v-if="ignoreFileProblem" class="banner warning">
    {{ ignoreFileProblem }}
  </p>
  <div v-if="notice?.failed" class="banner failure" role="alert">
    <span class="grow">{{ notice.text }}</span>
    <IconButton icon="close" label="Dismiss" @click="notice = undefined" />
  </div>
</template>
