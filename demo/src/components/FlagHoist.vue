<script setup lang="ts">
// To Vue this prop is only an `Array`, so it lets any flag pass.
defineProps<{ flags: ('pilot' | 'diver' | 'cargo')[] }>()
</script>

<template>
  <p>Flags: {{ flags.join(', ') }}</p>
</template>
