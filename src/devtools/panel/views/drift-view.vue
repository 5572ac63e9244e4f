<script setup lang="ts">
import { computed, useTemplateRef } from 'vue'
import { loggedLies, withLoggedLies } from '../../../drift/logged.js'
import type { Finding, TypeDrift } from '../../../drift/report.js'
import { copyText, saveFile } from '../copy/deliver.js'
import { driftToMarkdown } from '../copy/drift-markdown.js'
import { compareGroups, driftShape, isOpenLie, targetsOf, toGroup } from '../model/drift.js'
import { matcher } from '../model/listing.js'
import type { Guard } from '../model/live-log.js'
import { usePanel } from '../model/panel.js'
import { useReports } from '../model/reports.js'
import type { Row } from '../model/row.js'
import { plural, showNumber } from '../wording.js'
import DriftRows from './drift-rows.vue'
import FixButton from './fix-button.vue'
import IconButton from './icon-button.vue'
import NotConnected from './not-connected.vue'
import NothingChecked from './nothing-checked.vue'

const panel = usePanel()
const { guards, imported, isBypassed, viewState } = panel
const reports = useReports('drift', driftShape)
const bar = useTemplateRef('bar')
const filter = viewState.filters.drift
const showsNotes = viewState.checkboxes.driftNotes

function typesIn(rows: Row[]): TypeDrift[] {
  return withLoggedLies([], loggedLies(rows))
}

/** A guard that counts nothing, as one made by `createGuard()`, still has its log. */
const types = computed((): { type: TypeDrift; guard?: Guard }[] => {
  if (imported.value) return typesIn(imported.value.rows).map((type) => ({ type }))
  return guards.value.flatMap((guard) => {
    const report = reports.value?.find((each) => each.guard.id === guard.id)
    const rows = (): Row[] => panel.log.rows.value.filter((row) => row.guard.id === guard.id)
    return (report?.types ?? typesIn(rows())).map((type) => ({ type, guard }))
  })
})

const groups = computed(() => {
  const matches = matcher(filter.value)
  return types.value
    .flatMap(({ type, guard }) => {
      const isWanted = ({ kind, name, got, example, sources }: Finding): boolean =>
        (showsNotes.value || kind === 'lie') &&
        matches([type.id, name, got, example, ...sources.map(({ label }) => label)].join(' '))
      const findings = type.findings.filter(isWanted)
      return findings.length ? toGroup({ ...type, findings }, guard) : []
    })
    .sort(compareGroups)
})

const findings = computed(() => types.value.flatMap(({ type }) => type.findings))
const counted = computed(() => {
  const sum = (key: 'replies' | 'forgotten'): number =>
    imported.value ? 0 : (reports.value ?? []).reduce((total, report) => total + report[key], 0)
  const [replies, forgotten] = [sum('replies'), sum('forgotten')]
  if (forgotten) return `${showNumber(replies)} of ${showNumber(replies + forgotten)} replies`
  return replies ? `${showNumber(replies)} ${replies === 1 ? 'reply' : 'replies'}` : ''
})
const summary = computed(() => {
  const untrue = types.value.filter(({ type }) => type.findings.some(isOpenLie)).length
  const all = plural(types.value.length, 'type')
  const ignored = findings.value.filter((finding) => finding.ignored).length
  const otherwise = ignored ? `${plural(ignored, 'lie')} ignored` : 'none untrue'
  const verdict = untrue ? `${showNumber(untrue)} of ${all} untrue` : `${all}, ${otherwise}`
  return counted.value ? `${verdict}, in ${counted.value}` : `${plural(untrue, 'type')} untrue`
})
/** Each dev server is asked for its own, so Fix all is for the first page that has any. */
const page = computed(() => groups.value.find(({ lies }) => lies)?.guard?.page)
const targets = computed(() =>
  targetsOf(groups.value.filter(({ guard }) => guard && guard.page === page.value)),
)

function copy(): Promise<void> {
  return panel.attempt('copy', async () => {
    await copyText(driftToMarkdown(groups.value), bar.value!)
    return 'Copied as Markdown.'
  })
}

function save(): void {
  saveFile('storeguard-drift.md', driftToMarkdown(groups.value), bar.value!)
}

function showAll(): void {
  filter.value = ''
  showsNotes.value = true
}
</script>

<template>
  <NotConnected v-if="!guards.length && !imported" />
  <template v-else-if="reports || imported">
    <div v-if="findings.length" ref="bar" class="bar drift-bar">
      <IconButton icon="clear" label="Clear" :disabled="!!imported" @click="panel.clear()" />
      <input v-model="filter" type="search" placeholder="Filter" aria-label="Filter drift" />
      <label v-if="!imported" class="check">
        <input v-model="showsNotes" type="checkbox" /> Notes
      </label>
      <IconButton icon="copy" label="Copy as Markdown" :disabled="!groups.length" @click="copy" />
      <IconButton icon="export" label="Save as Markdown" :disabled="!groups.length" @click="save" />
      <span class="quiet end summary">{{ summary }}</span>
      <FixButton class="primary" label="Fix all" :targets="targets" :page="page" />
    </div>
    <p v-if="imported" class="banner info">
      <span>From {{ imported.name }}. A log has the faults, but not how much was right.</span>
      <button class="link" @click="imported = undefined">Back to the live page</button>
    </p>
    <div v-if="groups.length" class="scroller">
      <table class="drift" aria-label="Drift">
        <thead>
          <tr>
            <th>Declared</th>
            <th>Came instead</th>
            <th class="frequency">How often</th>
            <th class="sources">From</th>
            <th class="remedy">Fix</th>
          </tr>
        </thead>
        <DriftRows
          v-for="group in groups"
          :key="group.key"
          :group="group"
          :starts-open="group.lines.length > 0 || filter !== ''"
        />
      </table>
    </div>
    <div v-else-if="findings.length" class="empty">
      <h2 v-if="!filter">No type is untrue</h2>
      <h2 v-else>{{ showsNotes ? 'No field' : 'No untrue field' }} matches the filter</h2>
      <button class="action" @click="showAll">{{ filter ? 'Show all' : 'Show the notes' }}</button>
    </div>
    <div v-else-if="imported" class="empty">
      <h2>This log names no fields</h2>
      <p>
        A violation has one if its type was inferred, or read from a schema file, while serving.
      </p>
    </div>
    <NothingChecked v-else-if="isBypassed" />
    <div v-else-if="types.length" class="empty">
      <h2>No drift</h2>
      <p>
        {{ plural(types.length, 'type') }} held in {{ counted }}. Use more of the app to try the
        others.
      </p>
    </div>
    <div v-else-if="reports?.length" class="empty">
      <h2>Nothing counted yet</h2>
      <p>
        Use the app. Each reply is compared with its type, and the fields that differ show here.
      </p>
    </div>
    <div v-else class="empty">
      <h2>This page does not count its replies</h2>
      <p>Drift needs Vite's dev server, with <code>storeguard({ auto: true })</code>.</p>
    </div>
  </template>
</template>
