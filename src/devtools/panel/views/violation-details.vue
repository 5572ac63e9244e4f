<script setup lang="ts">
import { computed, watchEffect } from 'vue'
import { copyText } from '../copy/deliver.js'
import { toMarkdown } from '../copy/markdown.js'
import { toVitest } from '../copy/vitest.js'
import { usePanel } from '../model/panel.js'
import { headlineOf, type Row } from '../model/row.js'
import { canIgnore } from '../model/rule-choices.js'
import { markedValueOf } from '../model/value-tree.js'
import { plural, showTime } from '../wording.js'
import FixButton from './fix-button.vue'
import IconButton from './icon-button.vue'
import IgnoreRow from './ignore-row.vue'
import IssueTable from './issue-table.vue'
import PanelIcon from './panel-icon.vue'
import SchemaText from './schema-text.vue'
import StackFrames from './stack-frames.vue'
import ValueTree from './value-tree.vue'
import ViolationTrail from './violation-trail.vue'

const { row } = defineProps<{ row: Row; cause: Row | undefined }>()
const isIgnoring = defineModel<boolean>('ignoring')
defineEmits<{ close: []; mute: []; select: [row: Row] }>()

const panel = usePanel()
const violation = computed(() => row.violation)
const echoes = computed(() => panel.listing.echoesOf(row))
/** A broken schema or an incomplete adapter has a message, but no value. */
const hasValue = computed(() => !['schema', 'port'].includes(violation.value.kind))

const facts = computed(() => {
  const { count, firstSeen, lastSeen, mode, advisory } = violation.value
  const times = [...new Set([firstSeen, lastSeen].map(showTime))].join(' to ')
  const several = panel.log.guards.value.length > 1 || row.status === 'imported'
  const guard = several && panel.labelOf({ name: row.guard.name, page: row.page })
  const force = advisory ? 'advisory' : `${mode} mode`
  return [count === 1 ? 'Once' : plural(count, 'time'), times, force, guard]
    .filter(Boolean)
    .join(' · ')
})

watchEffect(() => void panel.log.loadSchemas([row]))

function copy(what: string, write: (row: Row) => string, { target }: Event): Promise<void> {
  return panel.attempt('copy', async () => {
    await panel.log.loadSchemas([row])
    await copyText(write(row), target as Element)
    return `Copied as ${what}.`
  })
}
</script>

<template>
  <section class="details" aria-label="Violation details">
    <div class="bar">
      <button
        class="tool"
        aria-label="Copy as Markdown"
        @click="copy('Markdown', () => toMarkdown(row, { echoes }), $event)"
      >
        <PanelIcon name="copy" /> Markdown
      </button>
      <button
        v-if="hasValue"
        class="tool"
        aria-label="Copy as Vitest test"
        @click="copy('a Vitest test', toVitest, $event)"
      >
        <PanelIcon name="copy" /> Vitest test
      </button>
      <button
        class="tool"
        title="Hide this fault in the panel, for this session (M)"
        @click="$emit('mute')"
      >
        <PanelIcon name="mute" /> {{ panel.listing.mutes.has(row) ? 'Unmute' : 'Mute' }}
      </button>
      <button
        v-if="canIgnore(row)"
        class="tool"
        title="Silence this fault for good, with a rule (I)"
        :aria-pressed="isIgnoring"
        @click="isIgnoring = !isIgnoring"
      >
        <PanelIcon name="ignore" /> Ignore
      </button>
      <IconButton class="end" icon="close" label="Close details" @click="$emit('close')" />
    </div>
    <div class="sheet" tabindex="0" role="group" aria-label="Report">
      <IgnoreRow v-if="isIgnoring && canIgnore(row)" :row="row" @close="isIgnoring = false" />
      <h2>
        <b>{{ violation.subject }}</b>: {{ headlineOf(row) }}
      </h2>
      <p class="quiet">{{ facts }}</p>
      <p v-if="violation.mended" class="expected">
        <b>Mended.</b> The type has been edited, and the value now fits. This report is from before.
      </p>
      <ViolationTrail :row="row" :cause="cause" @select="$emit('select', $event)" />
      <template v-if="hasValue">
        <IssueTable :entry="row" />
        <FixButton
          v-if="row.fixTargets && !violation.mended"
          class="fix-type"
          :targets="row.fixTargets"
          :page="row.page"
        />
        <h3>Value</h3>
        <ValueTree :marked="markedValueOf(row)" />
      </template>
      <h3>Stack</h3>
      <StackFrames :row="row" />
      <template v-if="echoes.length">
        <h3>Echoes <span class="quiet">of the same bad value</span></h3>
        <p v-for="echo in echoes" :key="echo.key" class="echo-link">
          <button class="link" @click="$emit('select', echo)">
            {{ echo.violation.subject }}: {{ headlineOf(echo) }}
          </button>
        </p>
      </template>
      <template v-if="hasValue">
        <h3>
          Schema <span class="code quiet">{{ violation.type }}</span>
        </h3>
        <SchemaText v-if="row.late.schema" :type="row.late.schema" />
        <p v-else-if="row.late.schema === null" class="quiet">
          The log has no schema for this violation.
        </p>
      </template>
    </div>
  </section>
</template>
