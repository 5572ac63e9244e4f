<script setup lang="ts">
import { computed, ref, shallowRef, watch } from 'vue'
import { matcher } from '../model/listing.js'
import { schemaShape, typesShape, type TypeSchema } from '../model/messages.js'
import { messageOf, usePanel } from '../model/panel.js'
import { useReports } from '../model/reports.js'
import { plural, showNumber } from '../wording.js'
import NotConnected from './not-connected.vue'
import SchemaText from './schema-text.vue'
import SplitView from './split-view.vue'
import VirtualList from './virtual-list.vue'

const panel = usePanel()
const { guards } = panel
const types = useReports('types', typesShape)
const filter = ref('')
const selectedKey = ref<string>()
/** A string says why there is no schema. */
const schema = shallowRef<TypeSchema | string>()

const shown = computed(() => {
  const matches = matcher(filter.value)
  return (types.value ?? [])
    .filter(({ name, address, origin }) => matches(`${name} ${address} ${origin}`))
    .map((type) => ({ ...type, key: JSON.stringify([type.guard.id, type.address, type.name]) }))
    .sort((a, b) => a.name.localeCompare(b.name))
})
const selected = computed(() => shown.value.find(({ key }) => key === selectedKey.value))

watch(selected, async (type, previous) => {
  if (type?.key !== previous?.key) schema.value = undefined
  if (!type) return
  const request = { type: 'type', guard: type.guard.id, address: type.address } as const
  const answer = await panel.log.connection.ask(request, schemaShape).catch(messageOf)
  if (type.key === selectedKey.value) schema.value = answer
})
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
    <SplitView v-if="shown.length" :open="!!selected">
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
          <span v-if="item.address !== item.name" class="quiet clipped end">{{
            item.address
          }}</span>
        </div>
      </VirtualList>
      <template #details>
        <section v-if="selected" class="details" aria-label="Type details">
          <div class="sheet" tabindex="0" role="group" aria-label="Schema">
            <h2>
              <b>{{ selected.name }}</b>
            </h2>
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
