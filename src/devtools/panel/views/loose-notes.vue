<script setup lang="ts">
import { ref } from 'vue'

defineProps<{ notes: string[] }>()

const whole = ref(false)
</script>

<template>
  <tr class="remark">
    <td colspan="5" class="quiet">
      <button class="line loose" :aria-expanded="whole" @click="whole = !whole">
        <span class="gap">Loose:</span>
        <span v-if="!whole" class="clipped">{{ notes[0] }}</span>
        <span v-if="!whole && notes.length > 1" class="link">more</span>
      </button>
      <p v-for="note in whole ? notes : []" :key="note">{{ note }}</p>
    </td>
  </tr>
</template>
