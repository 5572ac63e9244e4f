<script lang="ts">
const PATHS = {
  clear: 'M8 2.5a5.5 5.5 0 1 0 0 11 5.5 5.5 0 0 0 0-11M4.2 4.2l7.6 7.6',
  pause: 'M5.5 3.5v9M10.5 3.5v9',
  import: 'M8 10.5V3M5 5.5l3-3 3 3M3 11v2.5h10V11',
  export: 'M8 2.5V10M5 7.5l3 3 3-3M3 11v2.5h10V11',
  close: 'M4 4l8 8M12 4l-8 8',
  copy: 'M5.5 5.5h8v8h-8zM10.5 3.5v-1h-8v8h1',
  mute: 'M2.5 6v4h2.2L8 12.8V3.2L4.7 6zM10.5 6.2l3.5 3.6M14 6.2l-3.5 3.6',
  ignore: 'M1.8 8S4 4 8 4s6.2 4 6.2 4S12 12 8 12 1.8 8 1.8 8M3 2.8l10 10.4',
  edit: 'M3 13l.6-2.9 7.4-7.4 2.3 2.3-7.4 7.4zM9.5 4.2l2.3 2.3',
  caret: 'M6.5 4.5L10 8l-3.5 3.5',
  warning: 'M8 2.5l6 10.5H2zM8 6.5v3M8 11.2v.1',
}

export type IconName = keyof typeof PATHS
</script>

<script setup lang="ts">
defineProps<{ name: IconName }>()
</script>

<template>
  <svg class="icon" :class="name" viewBox="0 0 16 16" aria-hidden="true">
    <path :d="PATHS[name]" />
  </svg>
</template>
