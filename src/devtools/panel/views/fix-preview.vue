<script setup lang="ts">
import { nextTick, onMounted, onUnmounted, ref, shallowRef, useTemplateRef } from 'vue'
import type { FileDiff, FixPreview } from '../../fix-protocol.js'
import { copyText } from '../copy/deliver.js'
import { fieldLabel, type FixChoice } from '../model/fixes.js'
import { messageOf, usePanel } from '../model/panel.js'
import { plural } from '../wording.js'
import IconButton from './icon-button.vue'

const SIGNS = { same: ' ', removed: '-', added: '+' }

const { choice } = defineProps<{ choice: FixChoice }>()

const panel = usePanel()
const { fixes } = panel
const dialog = useTemplateRef('dialog')
const preview = shallowRef<FixPreview>()
const problem = ref('')
const isApplying = ref(false)
let opener: HTMLElement | null

function close(): void {
  fixes.open.value = undefined
}

async function load(): Promise<void> {
  problem.value = ''
  preview.value = undefined
  dialog.value!.focus()
  try {
    preview.value = await fixes.preview(choice)
  } catch (thrown) {
    problem.value = `Cannot work out the fix: ${messageOf(thrown)}`
  }
}

async function apply(id: string): Promise<void> {
  isApplying.value = true
  dialog.value!.focus()
  try {
    await fixes.apply(id, preview.value!, choice.page)
    close()
  } catch (thrown) {
    problem.value = `Cannot apply the fix: ${messageOf(thrown)}`
  }
  isApplying.value = false
}

function copy({ file, hunks }: FileDiff): Promise<void> {
  const lines = hunks.flatMap((hunk) => ['@@', ...hunk.map(({ kind, text }) => SIGNS[kind] + text)])
  return panel.attempt('copy', async () => {
    await copyText([`--- ${file}`, `+++ ${file}`, ...lines].join('\n'), dialog.value!)
    return `Copied the change to ${file}.`
  })
}

onMounted(() => {
  opener = (dialog.value!.getRootNode() as Document).activeElement as HTMLElement | null
  void load()
})
// The view that has the button is still hidden in this tick.
onUnmounted(() => nextTick(() => opener?.focus()))
</script>

<template>
  <section
    ref="dialog"
    class="view fix-preview"
    role="dialog"
    tabindex="-1"
    :aria-label="choice.title"
    :aria-busy="!preview && !problem"
    @keydown.esc.stop.prevent="close"
  >
    <div class="bar">
      <b class="clipped grow">{{ choice.title }}</b>
      <IconButton icon="close" label="Close the preview" @click="close" />
    </div>
    <div class="sheet" tabindex="0" role="group" aria-label="Changes">
      <p v-if="!preview && !problem" class="quiet">Working out the change…</p>
      <div v-for="diff in preview?.files" :key="diff.file" class="file-diff">
        <div class="line">
          <b class="code clipped grow" :title="diff.file">{{ diff.file }}</b>
          <button
            v-if="diff.copyOnly"
            class="action"
            :aria-label="`Copy the change to ${diff.file}`"
            @click="copy(diff)"
          >
            Copy
          </button>
        </div>
        <p v-if="diff.copyOnly" class="copy-only">{{ diff.copyOnly }}</p>
        <div v-for="(hunk, index) in diff.hunks" :key="index" class="code hunk">
          <div v-for="({ kind, text, line }, at) in hunk" :key="at" :class="kind">
            <span class="line-number">{{ line }}</span>
            <span>{{ SIGNS[kind] }}</span>
            <span>{{ text }}</span>
          </div>
        </div>
        <p v-for="{ name, places, files } in diff.uses" :key="name" class="quiet">
          <code>{{ name }}</code> is named in at least {{ plural(places, 'place') }}, in
          {{ plural(files, 'file') }}.
        </p>
      </div>
      <template v-if="preview?.unfixed.length">
        <h3>No safe fix</h3>
        <p v-for="({ field, reason }, index) in preview.unfixed" :key="index" class="unfixed">
          <code :title="field">{{ fieldLabel(field) }}</code>
          <span class="quiet">{{ reason }}</span>
        </p>
      </template>
    </div>
    <p v-if="problem" class="banner failure" role="alert">{{ problem }}</p>
    <div class="line choices">
      <button v-if="problem" class="action primary" @click="load">Preview again</button>
      <button
        v-else-if="preview?.id"
        class="action primary"
        :disabled="isApplying"
        @click="apply(preview.id)"
      >
        Apply
      </button>
      <button class="action" @click="close">
        {{ preview && !preview.id ? 'Close' : 'Cancel' }}
      </button>
      <span v-if="preview?.id && !problem" class="quiet clipped">
        Mends {{ plural(preview.fields, 'field') }}. You can undo it.
      </span>
    </div>
  </section>
</template>
