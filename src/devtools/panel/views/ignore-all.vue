<script setup lang="ts">
import { writerFor } from '../model/ignoring.js'
import { usePanel } from '../model/panel.js'
import { siteOf } from '../model/row.js'
import { canIgnore, narrowestRulesOf } from '../model/rule-choices.js'
import { plural, showEchoes } from '../wording.js'
import IgnoreForm from './ignore-form.vue'

const panel = usePanel()
const { listing } = panel

// Taken once, so that a fault which arrives while the form is open is not ignored unseen.
// Muted rows are part of a baseline, since a test run knows of no mutes.
const isFiltered = listing.filteredCount.value > 0
const listed = isFiltered
  ? listing.matches.value.flatMap(({ cause }) => [cause, ...listing.echoesOf(cause)])
  : panel.rows.value
const wanted = listed.filter(({ violation }) => !violation.mended)
const ignorable = wanted.filter(canIgnore)
const writable = ignorable.filter((row) => writerFor(panel, row))
// A frame of another site has another dev server, and another file.
const inOneFile = writable.filter(({ page }) => siteOf(page) === siteOf(writable[0]!.page))
const rows = inOneFile.length ? inOneFile : ignorable

// The tab and the launcher count causes, so the title does too.
const echoes = new Set(listing.groups.value.flatMap((group) => group.echoes))
const echoCount = rows.filter((row) => echoes.has(row)).length
const causes = plural(rows.length - echoCount, 'violation')
const counted = echoCount ? `${causes} and ${showEchoes(echoCount)}` : causes
const title = `Ignore ${counted}${isFiltered ? ' that the filters found' : ''}`
const choices = [{ label: title, rules: narrowestRulesOf(rows) }]
</script>

<template>
  <IgnoreForm :title="title" :rows="rows" :choices="choices">
    <p class="quiet">
      A baseline, muted rows included: faults elsewhere are still reported.
      <template v-if="wanted.length > rows.length">
        It leaves out {{ plural(wanted.length - rows.length, 'violation') }} of a port or of another
        guard.
      </template>
    </p>
  </IgnoreForm>
</template>
