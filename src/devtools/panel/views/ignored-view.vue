<script setup lang="ts">
import { computed } from 'vue'
import type { RuleReport } from '../../protocol.js'
import { IGNORE_FILE, showRule } from '../../rule-text.js'
import { matcher } from '../model/listing.js'
import { rulesShape } from '../model/messages.js'
import { usePanel } from '../model/panel.js'
import { useReports, type Report } from '../model/reports.js'
import { plural, showBriefly, showNumber } from '../wording.js'
import IconButton from './icon-button.vue'
import NotConnected from './not-connected.vue'

const panel = usePanel()
const { guards, viewState } = panel
const rules = useReports('rules', rulesShape)
const filter = viewState.filters.rules
const onlyUnused = viewState.checkboxes.unusedRules

const isOldPage = computed(() =>
  panel.log.rows.value.some((row) => row.status === 'live' && !row.rules),
)
const unused = computed(() => (rules.value ?? []).filter(({ hits }) => !hits))
const found = computed(() => {
  const matches = matcher(filter.value)
  return (rules.value ?? []).filter(({ rule }) => matches(showRule(rule)))
})
const shown = computed(() => found.value.filter(({ hits }) => !onlyUnused.value || !hits))

function showCondition({ rule: { kind, path, exact, got, rule, values } }: RuleReport): string {
  const place = path ?? (exact && 'the whole value')
  const shownValues = values?.map((value) => JSON.stringify(value)).join(', ')
  return [kind, place, rule, shownValues ?? got].filter(Boolean).join(' · ') || 'everything'
}

/** A field without its file, which the row's tooltip has. */
function showPlace({ rule: { field, subject } }: RuleReport): string | undefined {
  return [field?.slice(field.indexOf('#') + 1), subject].filter(Boolean).join(' in ') || undefined
}

function remove({ guard, rule }: Report<RuleReport>): Promise<void> {
  return panel.attempt('remove the rule', async () => {
    await panel.log.editRules(guard, { add: [], remove: [rule] })
    return `Removed the rule from ${IGNORE_FILE}.`
  })
}

function showAll(): void {
  filter.value = ''
  onlyUnused.value = false
}
</script>

<template>
  <NotConnected v-if="!guards.length" />
  <template v-else-if="rules?.length">
    <div class="bar">
      <input v-model="filter" type="search" placeholder="Filter" aria-label="Filter rules" />
      <label class="check"><input v-model="onlyUnused" type="checkbox" /> Only without hits</label>
      <span class="quiet end">
        {{ plural(rules.length, 'rule') }}, {{ showNumber(unused.length) }} without hits since the
        page loaded
      </span>
    </div>
    <div v-if="shown.length" class="scroller">
      <table class="stores ignored" aria-label="Ignore rules">
        <thead>
          <tr>
            <th>Field or subject</th>
            <th>Matches</th>
            <th class="wide-only">Reason</th>
            <th class="figure">Hits</th>
            <td class="remove" />
          </tr>
        </thead>
        <tbody>
          <tr
            v-for="(item, index) in shown"
            :key="index + showRule(item.rule)"
            :title="showRule(item.rule)"
          >
            <th scope="row" class="clipped">{{ showPlace(item) ?? '(any)' }}</th>
            <td class="code clipped">{{ showCondition(item) }}</td>
            <td class="wide-only quiet clipped">{{ item.rule.reason }}</td>
            <td class="figure" :class="{ gap: !item.hits }">{{ showBriefly(item.hits) }}</td>
            <td class="remove">
              <span
                v-if="item.source === 'option'"
                class="tag"
                title="From the guard's ignore option"
                >code</span
              >
              <IconButton
                v-else-if="item.guard.ignoreFile?.writable"
                icon="close"
                :label="`Remove the rule for ${showPlace(item) ?? 'any subject'}: ${showCondition(item)}`"
                @click="remove(item)"
              />
            </td>
          </tr>
        </tbody>
      </table>
    </div>
    <div v-else class="empty">
      <h2 v-if="!found.length">No rule matches the filter</h2>
      <h2 v-else>Every rule {{ filter && 'that matches the filter' }} has hits</h2>
      <button class="action" @click="showAll">Show all rules</button>
    </div>
  </template>
  <div v-else-if="rules" class="empty">
    <h2>Nothing is ignored</h2>
    <p v-if="isOldPage">This page's Storeguard has no ignore rules. Update its package.</p>
    <p v-else>To silence a known fault for good, select it under Violations and choose Ignore.</p>
  </div>
</template>
