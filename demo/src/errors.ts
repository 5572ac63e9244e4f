import { ref } from 'vue'

/** What was last thrown and not caught, for the banner. */
export const lastError = ref('')

export function showError(error: unknown): void {
  lastError.value = error instanceof Error ? error.message : String(error)
}
