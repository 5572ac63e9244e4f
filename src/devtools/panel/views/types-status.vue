<script setup lang="ts">
import { usePanel } from '../model/panel.js'
import { plural } from '../wording.js'
import FileList from './file-list.vue'
import PanelIcon from './panel-icon.vue'

const { typesStatus } = usePanel()
</script>

<template>
  <div class="types-status" role="status" aria-label="Inferred types">
    <div v-for="{ cause, files } in typesStatus.problems" :key="cause" class="banner warning">
      <PanelIcon name="warning" />
      <div class="grow">
        <p><b>Types are unavailable.</b> {{ cause }}</p>
        <FileList label="Affected:" :files="files" />
      </div>
    </div>
    <div v-if="typesStatus.skipped" class="banner warning">
      <PanelIcon name="warning" />
      <p class="grow">
        <b>{{ plural(typesStatus.skipped, 'value') }} went unchecked.</b> More came while types were
        being read than are kept. Reload the page to check them.
      </p>
    </div>
    <div v-if="typesStatus.state === 'reading' || typesStatus.reading.length" class="banner quiet">
      <div class="grow">
        <p><b>Reading types…</b> Values are checked when their types arrive.</p>
        <FileList label="Waiting:" :files="typesStatus.reading" />
      </div>
    </div>
  </div>
</template>
