<script setup lang="ts">
import { useTimeoutPoll } from '@vueuse/core'
import { computed, ref, shallowRef, watch } from 'vue'
import { matcher } from '../model/listing.js'
import { schemaShape, typesShape, type TypeSchema } from '../model/messages.js'
import { messageOf, usePanel } from '../model/panel.js'
import { useReports } from '../model/reports.js'
import { plural, showNumber } from '../wording.js'
import IconButton from './icon-button.vue'
import NotConnected from './not-connected.vue'
import SchemaText from './schema-text.vue'
import SplitView from './split-view.vue'
import VirtualList from './virtual-list.vue'

const POLL_MS = 700
const ORIGINS = new Map([
  ['defined', '_t.define'],
  ['loaded', 'schema'],
  ['inferred', 'TypeScript'],
])

const panel = usePanel()
const { guards } = panel
const types = useReports('types', typesShape)
const filter = panel.viewState.filters.types
const selectedKey = ref<string>()
/** A string says why there is no schema. */
const schema = shallowRef<TypeSchema | string>()

const shown = computed(() => {
  const matches = matcher(filter.value)
  return (types.value ?? [])
    .map((type) => ({
      ...type,
      key: JSON.stringify([type.guard.id, type.address, type.name]),
      origin: ORIGINS.get(type.origin) ?? type.origin,
      file: type.address.includes('#') ? type.address.split('#', 1)[0] : undefined,
    }))
    .filter(({ name, address, origin }) => matches(`${name} ${address} ${origin}`))
    .sort((a, b) => a.name.localeCompare(b.name) || a.address.localeCompare(b.address))
})
const selected = computed(() => shown.value.find(({ key }) => key === selectedKey.value))

async function loadSchema(): Promise<void> {
  const type = selected.value
  if (!type || panel.host.isHidden?.()) return
  const request = { type: 'type', guard: type.guard.id, address: type.address } as const
  const answer = await panel.log.connection.ask(request, schemaShape).catch(messageOf)
  const hasChanged = JSON.stringify(answer) !== JSON.stringify(schema.value)
  if (hasChanged && type.key === selectedKey.value) schema.value = answer
}

function closeDetails(event?: KeyboardEvent): void {
  if (!selected.value) return
  // Else the dock would close too, or DevTools open its drawer.
  event?.stopPropagation()
  event?.preventDefault()
  selectedKey.value = undefined
}

watch(selectedKey, () => {
  schema.value = undefined
  void loadSchema()
})
// An edit to a type leaves the list of names as it was.
useTimeoutPoll(loadSchema, POLL_MS)
</script>

<template>
  <NotConnected v-if="!guards.length" />
  <template v-else-if="types?.length">
    <div class="bar">
      <input v-model="filter" type="search" placeholder="Filter" aria-label="Filter types" />
      <span class="quiet end"
        >{{ filter && `${showNumber(shown.length)} of ` }}{{ plural(types.length, 'type') }}</span
      >
    </div>
    <SplitView v-if="shown.length" :open="!!selected" @keydown.esc="closeDetails">
      <VirtualList
        v-slot="{ item }"
        v-model="selectedKey"
        label="Types"
        :items="shown"
        :item-height="24"
      >
        <div class="line type">
          <b class="clipped subject">{{ item.name }}</b>
          <span class="tag">{{ item.origin }}</span>
          <span v-if="guards.length > 1" class="tag">{{ panel.labelOf(item.guard) }}</span>
          <span v-if="item.file" class="quiet clipped path end"
            ><bdi>{{ item.file }}</bdi></span
          >
        </div>
      </VirtualList>
      <template #details>
        <section v-if="selected" class="details" aria-label="Type details">
          <div class="bar">
            <h2 class="title clipped">
              <b>{{ selected.name }}</b>
            </h2>
            <IconButton icon="close" label="Close details" @click="closeDetails()" />
          </div>
          <div class="sheet" tabindex="0" role="group" aria-label="Schema">
            <p v-if="selected.address !== selected.name" class="code quiet">
              {{ selected.address }}
            </p>
            <p v-if="typeof schema === 'string'" class="actual">{{ schema }}</p>
            <SchemaText v-else-if="schema" :type="schema" />
          </div>
        </section>
      </template>
    </SplitView>
    <div v-else class="empty">
      <h2>No type matches the filter</h2>
      <button class="action" @click="filter = ''">Clear filter</button>
    </div>
  </template>
  <div v-else-if="types" class="empty">
    <h2>No named types</h2>
    <p>Add some with <code>_t.define()</code>, <code>_t.load()</code> or the Vite plugin.</p>
  </div>
</template>
