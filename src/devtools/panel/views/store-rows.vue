<script setup lang="ts">
import { computed, ref } from 'vue'
import type { MemberReport, StoreReport } from '../../protocol.js'
import { usePanel } from '../model/panel.js'
import type { Report } from '../model/reports.js'
import { showNumber } from '../wording.js'
import CheckFigures from './check-figures.vue'
import GroupHeading from './group-heading.vue'
import LooseNotes from './loose-notes.vue'
import PanelIcon from './panel-icon.vue'
import ScopeMode from './scope-mode.vue'

const { store, startsOpen } = defineProps<{
  store: Report<StoreReport>
  members: MemberReport[]
  startsOpen: boolean
}>()

const panel = usePanel()
const chosen = ref<boolean>()
const open = computed(() => chosen.value ?? startsOpen)
const typed = computed(() => store.members.filter(({ type }) => type !== undefined))
const guarded = computed(() => typed.value.filter(({ mode }) => mode !== 'bypass').length)
const summary = computed(() => {
  // A member that is typed `any` has a type too, and must not pass for checked.
  const loose = store.members.filter((member) => member.loose?.length).length
  const counts = `${guarded.value} of ${store.members.length} guarded${loose ? `, ${loose} loosely` : ''}`
  const share = guarded.value ? counts : typed.value.length ? 'bypassed' : 'not guarded'
  return panel.guards.value.length > 1 ? `${share} · ${panel.labelOf(store.guard)}` : share
})

/** State follows its store's mode. An action without a type still checks the state, in its own mode. */
function hasMode({ kind, type }: MemberReport): boolean {
  const hasState = store.members.some((each) => each.kind === 'state' && each.type !== undefined)
  return kind !== 'state' && (type !== undefined || (kind === 'action' && hasState))
}
</script>

<template>
  <tbody>
    <tr class="store">
      <GroupHeading
        :model-value="open"
        :name="store.id"
        :summary="summary"
        :is-gap="!guarded"
        @update:model-value="chosen = $event"
      />
      <CheckFigures :of="store.members" />
      <td><ScopeMode :guard="store.guard" :scope="store.id" :in-force="store.mode" /></td>
    </tr>
    <tr v-if="store.overBudget" class="remark">
      <td colspan="5" class="gap">
        <PanelIcon name="warning" /> Past its <code>track</code> budget of
        {{ showNumber(store.budget ?? store.tracked) }} objects: direct writes to the others are not
        watched. Raise <code>track</code> to cover them.
      </td>
    </tr>
    <template v-for="member in open ? members : []" :key="`${member.kind} ${member.name}`">
      <tr>
        <th scope="row">
          <span class="line">
            <span class="clipped" :title="member.name">{{ member.name || '(whole state)' }}</span>
            <span class="tag">{{ member.isPrivate ? 'private state' : member.kind }}</span>
          </span>
          <div
            class="narrow-only clipped"
            :class="member.type === undefined ? 'gap' : 'code quiet'"
            :title="member.type"
          >
            {{ member.inferred ? 'inferred: ' : '' }}{{ member.type ?? 'not guarded' }}
          </div>
        </th>
        <td class="wide-only">
          <span v-if="member.type === undefined" class="gap">not guarded</span>
          <span v-else class="line">
            <span class="code clipped" :title="member.type">{{ member.type }}</span>
            <span v-if="member.inferred" class="tag" title="Taken from the store's TypeScript types"
              >inferred</span
            >
          </span>
        </td>
        <CheckFigures v-if="member.type !== undefined" :of="[member]" />
        <td v-for="column in member.type === undefined ? 3 : 0" :key="column" class="figure quiet">
          –
        </td>
        <td>
          <ScopeMode
            v-if="hasMode(member)"
            :guard="store.guard"
            :scope="`${store.id}.${member.name}`"
            :in-force="member.mode"
          />
        </td>
      </tr>
      <LooseNotes v-if="member.loose?.length" :notes="member.loose" />
    </template>
  </tbody>
</template>
