<script setup lang="ts">
import { computed, ref } from 'vue'
import { showNumber } from '../wording.js'

const SHOWN_AT_FIRST = 3

const { files } = defineProps<{ label: string; files: string[] }>()
const showsAll = ref(false)
const shown = computed(() => (showsAll.value ? files : files.slice(0, SHOWN_AT_FIRST)))
</script>

<template>
  <p v-if="files.length">
    {{ label }} <code>{{ shown.join(', ') }}</code>
    {{ ' ' }}
    <button v-if="files.length > SHOWN_AT_FIRST" class="link" @click="showsAll = !showsAll">
      {{ showsAll ? 'Show fewer' : `and ${showNumber(files.length - SHOWN_AT_FIRST)} more` }}
    </button>
  </p>
</template>
