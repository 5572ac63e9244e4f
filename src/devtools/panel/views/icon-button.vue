<script setup lang="ts">
import PanelIcon, { type IconName } from './panel-icon.vue'

defineProps<{ icon: IconName; label: string }>()
</script>

<template>
  <button class="tool" :aria-label="label" :title="label"><PanelIcon :name="icon" /></button>
</template>
