import { defineStore } from 'pinia'
import { ref, watch } from 'vue'

export const STORAGE_KEY = 'fleet-tracker.settings'

export type Unit = 'knots' | 'km/h'

// This store has no `guard` option: it is held to the TypeScript types that it has anyway.
export const useSettings = defineStore('settings', () => {
  const unit = ref<Unit>('knots')
  const speedLimit = ref(16)

  function restore() {
    const stored = JSON.parse(localStorage.getItem(STORAGE_KEY) ?? '{}')
    unit.value = stored.unit ?? 'knots'
    speedLimit.value = stored.speedLimit ?? 16
  }

  watch([unit, speedLimit], () => {
    localStorage.setItem(
      STORAGE_KEY,
      JSON.stringify({ unit: unit.value, speedLimit: speedLimit.value }),
    )
  })

  return { unit, speedLimit, restore }
})
