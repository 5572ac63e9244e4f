<template>
  <h1>Shop</h1>
  <button @click="onSubmit">Add a bad item</button>
  <output>{{ result }}</output>
</template>

<script setup lang="ts">
import { ref } from 'vue'
import { useCart } from './stores.js'

const cart = useCart()
const result = ref('')

function onSubmit(): void {
  try {
    cart.add({ SKU: 'A-1', qty: '2', tags: ['new'] })
    result.value = `added ${cart.added}`
  } catch (error) {
    result.value = (error as Error).name
  }
}
</script>
