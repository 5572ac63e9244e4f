<script setup lang="ts">
import { usePanel } from '../model/panel.js'
import IconButton from './icon-button.vue'

const panel = usePanel()
const { fixes } = panel
const { undoable } = fixes

function undo(): Promise<void> {
  return panel.attempt('undo the fix', () => fixes.undo(undoable.value!))
}
</script>

<template>
  <div v-if="undoable" class="banner fixed" role="status">
    <span class="grow">Fixed {{ undoable.summary }}.</span>
    <button class="link" @click="undo">Undo</button>
    <IconButton icon="close" label="Keep the fix" @click="fixes.dismiss()" />
  </div>
</template>
