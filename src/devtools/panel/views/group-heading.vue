<script setup lang="ts">
import PanelIcon from './panel-icon.vue'

defineProps<{ name: string; summary: string; isGap: boolean }>()
const open = defineModel<boolean>({ required: true })
</script>

<template>
  <th scope="row">
    <button class="line" :aria-expanded="open" @click="open = !open">
      <PanelIcon name="caret" /> <b class="clipped">{{ name }}</b>
    </button>
    <div class="narrow-only" :class="isGap ? 'gap' : 'quiet'">{{ summary }}</div>
  </th>
  <td class="wide-only" :class="isGap ? 'gap' : 'quiet'">{{ summary }}</td>
</template>
