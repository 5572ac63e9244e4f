import type { Core } from '../guard/core.js'

export const announced = new Set<Core>()

export function announce(core: Core, visible: boolean): void {
  if (visible) announced.add(core)
  else announced.delete(core)
}
