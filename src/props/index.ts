// Checks the props of the app's components by their full types. Only code that the Vite plugin generates
// imports this entry, and its exports may change in any release.
//
// Each component has a tap where its instances start, which hands over the app's own Vue. So no app
// needs a plugin or a mixin, and one that a test mounts is checked too. `instance.ts` looks at the props
// then and before each update, `component.ts` has what all instances share, and `report.ts` words a fault.
import type { TemplateTags } from '../inferred/messages.js'
import type { TapMakers } from '../inferred/taps.js'
import { GuardedComponent } from './component.js'
import { InstanceWatcher } from './instance.js'
import { rememberTags } from './parent.js'
import type { Instance, Vue } from './vue.js'

export function propTaps({ advisory }: { advisory: boolean }): TapMakers {
  return {
    props(app, address) {
      const component = new GuardedComponent(app, address, advisory)
      return (given) => {
        const vue = given as Vue
        const instance = vue.getCurrentInstance() as Instance | null
        if (instance) new InstanceWatcher(component, instance).start(vue)
        else component.noteNoInstance(vue)
      }
    },
    template: () => (tags) => rememberTags(tags as TemplateTags),
  }
}
