import { useTimeoutPoll } from '@vueuse/core'
import { shallowRef, watch, type ShallowRef } from 'vue'
import type { Guard } from './live-log.js'
import type { Shape } from './messages.js'
import { usePanel } from './panel.js'

const POLL_MS = 700

export type Report<T> = T & { guard: Guard }

/**
 * The stores, replies and so on of the chosen guards, kept current while a view shows them.
 *
 * @param askOlderPage Stands in where the guard's page does not know the request.
 */
export function useReports<T extends object>(
  type: 'stores' | 'replies' | 'components' | 'endpoints' | 'drift' | 'rules' | 'types',
  shape: Shape<T[] | T>,
  askOlderPage: (guard: Guard) => Promise<T[]> = async () => [],
): ShallowRef<Report<T>[] | undefined> {
  const { guards, log, host } = usePanel()
  const reports = shallowRef<Report<T>[]>()

  async function refresh(): Promise<void> {
    if (host.isHidden?.()) return
    const asked = guards.value
    const lists = await Promise.all(
      asked.map(async (guard) => {
        // The guard may be gone, or its page too old to know the request.
        const answer = await log.connection
          .ask({ type, guard: guard.id }, shape)
          .catch(() => askOlderPage(guard))
          .catch(() => [])
        const items: T[] = Array.isArray(answer) ? answer : [answer]
        return items.map((item) => ({ ...item, guard }))
      }),
    )
    const next = lists.flat()
    if (asked === guards.value && JSON.stringify(next) !== JSON.stringify(reports.value))
      reports.value = next
  }

  useTimeoutPoll(refresh, POLL_MS, { immediateCallback: true })
  watch(guards, refresh)
  return reports
}
