// The watcher leans on how Vue notifies effects, which a minor version can change. If it ever does,
// the guard must not fall silent. So it is tried out once before it is trusted.
import { reactive, ref, version } from 'vue'
import type { GuardedSubject } from '../../guard/guarded-subject.js'
import { UNKNOWN_WRITER } from '../actions/call.js'
import { environment } from '../globals.js'
import { StateWatcher } from './watcher.js'

/** Each kind of write is made twice, since an effect may be told of the first one only. */
function tryWrites(): boolean {
  const state = reactive({ count: ref(0), row: { count: 0 }, list: [0], set: new Set<number>() })
  const writes = [
    () => state.count++,
    () => state.row.count++,
    () => state.list.push(0),
    () => state.set.add(state.set.size),
  ]
  const listener = { onWrite() {}, describeWrite: () => ({ writer: UNKNOWN_WRITER }) }
  const watcher = new StateWatcher(state, { budget: Infinity, listener })
  const noticesAll = [...writes, ...writes].every((write) => {
    watcher.collect()
    write()
    return watcher.hasWrites
  })
  watcher.stop()
  return noticesAll
}

function noticesWrites(): boolean {
  try {
    environment.noticesWrites ??= tryWrites()
  } catch {
    environment.noticesWrites = false
  }
  return environment.noticesWrites
}

/** The budget itself if writes can be watched. Else 0, and the guard says so, once. */
export function usableBudget(budget: number, subject: GuardedSubject): number {
  if (noticesWrites()) return budget
  const message =
    `Storeguard cannot watch writes under Vue ${version}. State is checked after each action and ` +
    '$patch instead, and a direct write has no line. Look for a newer Storeguard.'
  subject.logOnce(message, { rule: 'hint', type: 'state', callSite: {} })
  return 0
}
