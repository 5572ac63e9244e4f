import { readStored, writeStored } from '../../stored.js'
import { fromLogFile, toLogFile, type SavedLog } from './log-file.js'

/** Leaves the log for the tab's next page. Of a log that does not fit, the oldest rows go. */
export function leaveLog(name: string, { rows, dropped }: SavedLog): void {
  for (let size = rows.length; size > 0; size = Math.floor(size / 2)) {
    const log = toLogFile({ rows: rows.slice(-size), dropped: dropped + rows.length - size })
    if (writeStored('sessionStorage', `log:${name}`, { log })) return
  }
}

/** Removes what it reads, since the space belongs to the app. */
export function takeLog(name: string): SavedLog {
  const { log } = readStored('sessionStorage', `log:${name}`)
  writeStored('sessionStorage', `log:${name}`)
  try {
    return fromLogFile(log, 'preserved')
  } catch {
    return { rows: [], dropped: 0 }
  }
}
