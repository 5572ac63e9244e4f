<script setup lang="ts">
import { computed, ref } from 'vue'
import { useFleet } from '../stores/fleet'

const fleet = useFleet()
const shipId = ref('petrel')
const heading = ref(90)
const thrust = ref(100)
const ship = computed(() => fleet.ships.find(({ id }) => id === shipId.value))

function send(): void {
  if (!ship.value) return
  const { id, engine } = ship.value
  fleet.order({ shipId: id, heading: heading.value, thrust: thrust.value, engine })
}
</script>

<template>
  <section>
    <h2>Give an order</h2>
    <form class="fields" @submit.prevent="send">
      <label>
        Ship
        <select v-model="shipId">
          <option v-for="each in fleet.ships" :key="each.id" :value="each.id">
            {{ each.name }}
          </option>
        </select>
      </label>
      <label>Heading <input v-model="heading" type="number" min="0" max="359" required /></label>
      <label
        >Thrust, kN
        <input v-model="thrust" type="number" min="0" :max="ship?.engine.rating" required
      /></label>
      <button :disabled="!ship">Send</button>
    </form>
    <p v-for="(order, index) in fleet.orders" :key="index" class="note">
      {{ order.shipId }}: {{ order.heading }}° at {{ order.thrust }} kN
    </p>
  </section>
</template>
