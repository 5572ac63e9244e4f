<script setup lang="ts">
import { computed } from 'vue'
import { matcher } from '../model/listing.js'
import { componentsShape, MODES, repliesShape, storesShape } from '../model/messages.js'
import { usePanel } from '../model/panel.js'
import { useReports } from '../model/reports.js'
import { showNumber } from '../wording.js'
import ComponentRows from './component-rows.vue'
import NotConnected from './not-connected.vue'
import ReplyRows from './reply-rows.vue'
import StoreRows from './store-rows.vue'

/** With more stores than this, they start closed. */
const MAX_OPEN = 12

const { guards, viewState } = usePanel()
const stores = useReports('stores', storesShape)
const replies = useReports('replies', repliesShape)
const components = useReports('components', componentsShape)
const filter = viewState.filters.stores
const onlyGaps = viewState.checkboxes.storeGaps

const shown = computed(() => {
  const matches = matcher(filter.value)
  return (stores.value ?? []).flatMap((store) => {
    const members = store.members.filter(
      ({ name, type, loose, mode }) =>
        matches(`${store.id}.${name} ${type ?? ''}`) &&
        (!onlyGaps.value || type === undefined || loose?.length || mode === 'bypass'),
    )
    const isWanted = matches(store.id) && (!onlyGaps.value || store.overBudget)
    return members.length || isWanted ? { store, members } : []
  })
})

const shownReplies = computed(() => {
  const matches = matcher(filter.value)
  return (replies.value ?? []).flatMap((all) => {
    const checked = all.checked.filter(
      ({ subject, type, loose, mode }) =>
        matches(`${subject} ${type}`) && (!onlyGaps.value || loose?.length || mode === 'bypass'),
    )
    return checked.length ? { all, checked } : []
  })
})

const shownComponents = computed(() => {
  const matches = matcher(filter.value)
  return (components.value ?? []).flatMap((report) => {
    const some = report.components.flatMap((component) => {
      const subject = `props.${component.name}`
      const props = component.props.filter(
        ({ name, type, loose }) =>
          matches(`${subject}.${name} ${type ?? ''}`) &&
          (!onlyGaps.value || type === undefined || loose?.length || component.mode === 'bypass'),
      )
      const isWanted = matches(subject) && (!onlyGaps.value || component.gap)
      return props.length || isWanted ? { component, props } : []
    })
    some.sort((a, b) => a.component.name.localeCompare(b.component.name))
    return some.length ? { report, some } : []
  })
})

/** Whether the filter finds anything, gap or not. */
const hasMatch = computed(() =>
  [
    ...(stores.value ?? []).flatMap(({ id, members }) => [
      id,
      ...members.map(({ name, type = '' }) => `${id}.${name} ${type}`),
    ]),
    ...(replies.value ?? []).flatMap(({ checked }) =>
      checked.map(({ subject, type }) => `${subject} ${type}`),
    ),
    ...(components.value ?? [])
      .flatMap((report) => report.components)
      .flatMap(({ name: component, props }) => [
        `props.${component}`,
        ...props.map(({ name, type = '' }) => `props.${component}.${name} ${type}`),
      ]),
  ].some(matcher(filter.value)),
)

const hasAny = computed(
  () =>
    Boolean(stores.value?.length) ||
    components.value?.some((each) => each.components.length) ||
    replies.value?.some(({ checked }) => checked.length),
)

/** Whoever asks for the gaps wants to see them, and not the names of their stores. */
const startsOpen = computed(() => onlyGaps.value || shown.value.length <= MAX_OPEN)

function showAll(): void {
  filter.value = ''
  onlyGaps.value = false
}

const coverage = computed(() => {
  const actions = (stores.value ?? [])
    .flatMap((store) => store.members)
    .filter(({ kind }) => kind === 'action')
  const guarded = actions.filter(({ type, mode }) => type !== undefined && mode !== 'bypass')
  return `Actions guarded: ${showNumber(guarded.length)} of ${showNumber(actions.length)}`
})

const appOverrides = computed(() =>
  guards.value.flatMap(({ fromApp }) => fromApp.filter(({ scope }) => scope)),
)
</script>

<template>
  <NotConnected v-if="!guards.length" />
  <template v-else-if="stores">
    <div v-if="hasAny" class="bar">
      <input v-model="filter" type="search" placeholder="Filter" aria-label="Filter stores" />
      <label class="check"><input v-model="onlyGaps" type="checkbox" /> Only gaps</label>
      <span v-if="stores.length" class="quiet end">{{ coverage }}</span>
    </div>
    <p v-if="appOverrides.length" class="banner pins">
      <span>Set by the app:</span>
      <span v-for="({ scope, mode }, index) in appOverrides" :key="index" class="chip">
        <span class="clipped">{{ scope }}</span> <b>{{ MODES[mode] }}</b>
      </span>
    </p>
    <div v-if="shown.length || shownReplies.length || shownComponents.length" class="scroller">
      <table class="stores" aria-label="Stores">
        <thead>
          <tr>
            <th>Name</th>
            <th class="wide-only">Type</th>
            <th class="figure">Checks</th>
            <th class="figure violations">Violations</th>
            <th
              class="figure time"
              title="Time spent checking. For actions, estimated from a sample."
            >
              Time
            </th>
            <th class="mode">Mode</th>
          </tr>
        </thead>
        <!-- The keys change with Only gaps, which so opens again what a person had closed. -->
        <ReplyRows
          v-for="{ all, checked } in shownReplies"
          :key="`${all.guard.id}/${onlyGaps}`"
          :replies="all"
          :shown="checked"
          :starts-open="startsOpen"
        />
        <StoreRows
          v-for="{ store, members } in shown"
          :key="`${store.guard.id}/${store.id}/${onlyGaps}`"
          :store="store"
          :members="members"
          :starts-open="startsOpen"
        />
        <ComponentRows
          v-for="{ report, some } in shownComponents"
          :key="`${report.guard.id}/${onlyGaps}`"
          :report="report"
          :shown="some"
          :starts-open="startsOpen"
          :shows-props="onlyGaps || filter !== ''"
        />
      </table>
    </div>
    <div v-else-if="hasAny" class="empty">
      <h2 v-if="!hasMatch">No store matches the filter</h2>
      <h2 v-else>{{ filter ? 'What matches the filter has no gaps' : 'No gaps in the stores' }}</h2>
      <p v-if="!filter">The Requests tab lists the replies that nothing has checked.</p>
      <button class="action" @click="showAll">Show all stores</button>
    </div>
    <div v-else class="empty">
      <h2>No stores yet</h2>
      <p>Add <code>pinia.use(guardPlugin())</code>. A store is listed once the app has used it.</p>
    </div>
  </template>
</template>
