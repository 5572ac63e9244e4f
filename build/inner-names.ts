const NAMES = `
  active tick current modes parents fault faults words resultSlot trace standing deferred errorsOf
  refresh signature synchronous raw pause records headline checkAgainst row literals masked latest
  hitsInWindow reporter printing settle compiled core describe failSchema failValue frameName
  calls write throwsSince isUnsettled hides faultKey derive windowStart notices fail failErrors
  checkCall checkOutcome declaredAsync slot opaque nodes byMember last effect blindKeys judge
  judgeLater baseline branch uncounted lines engine observe lastId defer showPlace thrown anywhere
  argumentSlots restSlot thisSlot checkPromise open close checkResult notice hasNews collect
  suspects blame graph rebalance steps earlier since loud hasFaults patch recursion reference
  awaitedSlot sentences accepts coverage`

/**
 * Properties that only our own source reads and writes, the most used first. None may be reached
 * through a string or by generated code. test/build checks them against the API and the protocol.
 */
export const INNER_NAMES: string[] = NAMES.trim().split(/\s+/)
