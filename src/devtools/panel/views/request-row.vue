<script setup lang="ts">
import { computed } from 'vue'
import { isLoose, showFormat, type ListedEndpoint } from '../model/endpoints.js'
import { usePanel } from '../model/panel.js'
import { plural, showBriefly, showTime } from '../wording.js'

const { endpoint } = defineProps<{ endpoint: ListedEndpoint }>()
const panel = usePanel()
const types = computed(() => [...new Set(endpoint.checks.map(({ type }) => type))].join(', '))
const isWaiting = computed(() => endpoint.guard.typesStatus?.state === 'reading')
const isInFrame = computed(() => endpoint.guard.page !== panel.log.guards.value[0]?.page)
</script>

<template>
  <div class="row">
    <span class="count plain" :title="`Read ${plural(endpoint.count, 'time')}`">
      {{ showBriefly(endpoint.count) }}
    </span>
    <span class="line">
      <b class="subject clipped" :title="endpoint.label">{{ endpoint.label }}</b>
      <span v-if="endpoint.status" class="tag" :class="{ bad: endpoint.status >= 400 }">
        {{ endpoint.status }}
      </span>
      <span v-if="isInFrame" class="quiet origin clipped">{{ panel.labelOf(endpoint.guard) }}</span>
      <span v-if="endpoint.faultCount" class="tally end">
        {{ plural(endpoint.faultCount, 'violation') }}
      </span>
    </span>
    <span class="line">
      <span v-if="endpoint.isGap && isWaiting" class="quiet">not checked yet</span>
      <span v-else-if="endpoint.isGap" class="gap">not checked</span>
      <template v-else-if="types">
        <span class="code clipped" :title="types">{{ types }}</span>
        <span v-if="isLoose(endpoint)" class="gap">loose</span>
      </template>
      <span v-else-if="!showFormat(endpoint)" class="quiet">{{
        (endpoint.status ?? 0) >= 300 ? 'failed' : 'no check'
      }}</span>
      <span v-if="showFormat(endpoint)" class="quiet">{{ showFormat(endpoint) }}</span>
      <span v-if="endpoint.lastSeen" class="quiet end">{{ showTime(endpoint.lastSeen) }}</span>
    </span>
  </div>
</template>
