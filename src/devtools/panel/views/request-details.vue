<script setup lang="ts">
import { computed, toRef } from 'vue'
import type { Frame } from '../../../report/violation.js'
import { copyText } from '../copy/deliver.js'
import { showFormat, suggestType, useDetails, type ListedEndpoint } from '../model/endpoints.js'
import { declarationOpener } from '../model/openers.js'
import { usePanel } from '../model/panel.js'
import { showDeclaration } from '../model/provenance.js'
import { firstIssueOf } from '../model/row.js'
import { plural, showNumber, showTime } from '../wording.js'
import IconButton from './icon-button.vue'
import PanelIcon from './panel-icon.vue'
import ValueTree from './value-tree.vue'

const { endpoint } = defineProps<{ endpoint: ListedEndpoint }>()
defineEmits<{ close: [] }>()

const panel = usePanel()
const details = useDetails(toRef(() => endpoint))
const received = computed(() => details.value?.received)
const marked = computed(() => received.value?.body && { ...received.value.body, name: 'body' })
const sent = computed(() => details.value?.sent)
const markedSent = computed(() => sent.value && { ...sent.value.data, name: 'request' })

const facts = computed(() => {
  const { count, unchecked, lastSeen } = endpoint
  return [
    count === 1 ? 'Read once' : `Read ${plural(count, 'time')}`,
    unchecked && unchecked < count && `${showNumber(unchecked)} not checked`,
    lastSeen && `last at ${showTime(lastSeen)}`,
  ]
    .filter(Boolean)
    .join(' · ')
})

const bodyFacts = computed(() => {
  const { label, length } = received.value ?? {}
  return [label !== endpoint.label && label, endpoint.status, length && plural(length, 'character')]
    .filter(Boolean)
    .join(' · ')
})

const whyNoBody = computed(() => {
  if (details.value === null) return 'The page cannot show it. Update its storeguard package.'
  if (endpoint.format === 'empty') return 'It was empty.'
  if (endpoint.format === 'html')
    return 'It was an HTML page. A dev server sends its own for a path that it does not know.'
  if (showFormat(endpoint)) return 'It was not read as JSON, and only JSON is shown.'
  return 'It is not kept: the app has not read it, later ones have pushed it out, or origins are off.'
})

function opener(declaredAt: Frame): (() => void) | undefined {
  const { guard } = endpoint
  return declarationOpener(panel, { status: 'live', page: guard.page, guard }, declaredAt)
}

function copyType({ target }: Event): Promise<void> {
  return panel.attempt('copy a type', async () => {
    const { text, complete } = await suggestType(panel, endpoint)
    await copyText(text, target as Element)
    return complete
      ? 'Copied a type that fits every body seen.'
      : 'Copied a type that fits the bodies still kept. Some earlier ones were not.'
  })
}
</script>

<template>
  <section class="details" aria-label="Request details">
    <div class="bar">
      <h2 class="title clipped" :title="endpoint.label">
        <b>{{ endpoint.label }}</b>
      </h2>
      <button
        v-if="endpoint.isGap"
        class="tool"
        title="Copy a TypeScript type that fits all the bodies seen"
        @click="copyType"
      >
        <PanelIcon name="copy" /> Copy type
      </button>
      <IconButton icon="close" label="Close details" @click="$emit('close')" />
    </div>
    <div class="sheet" tabindex="0" role="group" aria-label="Endpoint">
      <p class="quiet">{{ facts }}</p>
      <p v-if="endpoint.isGap" class="advice">
        <b class="gap">Not checked.</b> Nothing checked the latest JSON where it came in.
        <b>Copy type</b> writes a type to give it there.
      </p>
      <dl v-for="check in endpoint.checks" :key="`${check.subject} ${check.type}`" class="trail">
        <dt>Checked</dt>
        <dd>
          as <code>{{ check.type }}</code> by <code>{{ check.subject }}</code>
          <span class="quiet">{{
            `${check.by === 'route' ? ' (OpenAPI)' : ''}, ${plural(check.count, 'time')}`
          }}</span>
        </dd>
        <template v-if="check.declaredAt">
          <dt>Declared</dt>
          <dd>
            <button
              v-if="opener(check.declaredAt)"
              class="link code"
              title="Open in your editor"
              @click="opener(check.declaredAt)!()"
            >
              {{ showDeclaration(check.declaredAt) }}
            </button>
            <code v-else>{{ showDeclaration(check.declaredAt) }}</code>
          </dd>
        </template>
        <template v-if="check.loose?.length">
          <dt>Loose</dt>
          <dd>
            <p v-for="note in check.loose" :key="note">{{ note }}</p>
          </dd>
        </template>
      </dl>
      <template v-if="endpoint.rows.length">
        <h3>Violations</h3>
        <p v-for="row in endpoint.rows" :key="row.key" class="echo-link">
          <button class="link" @click="panel.showRow(row)">
            {{ row.violation.subject }}: {{ firstIssueOf(row) }}
          </button>
          {{ ' ' }}
          <span v-if="row.violation.mended" class="tag good">mended</span>
        </p>
      </template>
      <template v-if="markedSent">
        <h3>
          Sent
          <span class="quiet">{{
            sent?.checkedBy ? `checked by ${sent.checkedBy}` : 'not checked by an OpenAPI operation'
          }}</span>
        </h3>
        <ValueTree :marked="markedSent" />
      </template>
      <template v-if="details !== undefined">
        <h3>
          Received <span class="quiet">{{ bodyFacts }}</span>
        </h3>
        <ValueTree v-if="marked" :marked="marked" />
        <p v-else class="quiet">{{ whyNoBody }}</p>
      </template>
    </div>
  </section>
</template>
