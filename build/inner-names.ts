/**
 * Properties that only our own source reads and writes, the most used first. No name here may be
 * part of the public API, the panel's protocol, generated code or another library's objects, nor be
 * reached through a string. The "precompiled" tests run with these shortened.
 */
export const INNER_NAMES: string[] = `
  active tick current modes parents fault faults words resultSlot trace standing deferred errorsOf
  refresh signature synchronous raw pause records headline checkAgainst row literals masked latest
  hitsInWindow reporter printing settle compiled core describe failSchema failValue frameName
  calls write throwsSince isUnsettled hides faultKey derive windowStart notices fail failErrors
  checkCall checkOutcome declaredAsync slot opaque nodes byMember last effect blindKeys judge
  judgeLater baseline branch uncounted lines engine observe lastId defer showPlace thrown anywhere
  complete argumentSlots restSlot thisSlot checkPromise open close checkResult notice hasNews
  collect root suspects blame graph rebalance steps earlier since loud hasFaults fold patch
  recursion reference awaitedSlot sentences accepts coverage
`
  .trim()
  .split(/\s+/)
