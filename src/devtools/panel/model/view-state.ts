import { ref, watch, type Ref } from 'vue'
import { readStored, writeStored } from '../../stored.js'

const CHECKBOXES = { storeGaps: false, requestGaps: false, driftNotes: true, unusedRules: false }

/** What a person has set in the tabs whose views are unmounted while another is shown. */
export class ViewState {
  readonly filters = {
    drift: ref(''),
    requests: ref(''),
    stores: ref(''),
    rules: ref(''),
    types: ref(''),
  }

  /** These also outlast a reload. */
  readonly checkboxes = {} as Record<keyof typeof CHECKBOXES, Ref<boolean>>

  constructor() {
    const stored = readStored('sessionStorage', 'checkboxes')
    for (const name of Object.keys(CHECKBOXES) as (keyof typeof CHECKBOXES)[]) {
      const value = stored[name]
      this.checkboxes[name] = ref(typeof value === 'boolean' ? value : CHECKBOXES[name])
      watch(this.checkboxes[name], (isChecked) => {
        stored[name] = isChecked
        writeStored('sessionStorage', 'checkboxes', stored)
      })
    }
  }
}
