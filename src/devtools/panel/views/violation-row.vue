<script setup lang="ts">
import { computed } from 'vue'
import { openersFor } from '../model/openers.js'
import { usePanel } from '../model/panel.js'
import { firstIssueOf, locationOf, type Row } from '../model/row.js'
import { plural, showBriefly, showTime } from '../wording.js'

const FRESH_MS = 1500

const { row } = defineProps<{ row: Row }>()
const panel = usePanel()
const { listing } = panel
const opener = computed(() => openersFor(panel, row)[0])
const violation = computed(() => row.violation)
// Until the map is read, the line would be wrong.
const location = computed(() =>
  row.late.sources || row.origin !== 'live' ? locationOf(row) : undefined,
)
/** The message has a headline, and then a line for each different issue. */
const further = computed(() => violation.value.message.split('\n').length - 2)
const fresh = computed(() => Date.now() - violation.value.lastSeen < FRESH_MS)
</script>

<template>
  <div class="row">
    <span v-if="fresh" :key="violation.count" class="pulse" />
    <span
      class="count"
      :class="violation.mode"
      :title="`${plural(violation.count, 'time')}, in ${violation.mode} mode`"
    >
      {{ showBriefly(violation.count) }}
    </span>
    <span class="line">
      <b class="subject clipped">{{ violation.subject }}</b>
      <span class="tag">{{ violation.kind }}</span>
      <span v-if="violation.mode === 'throw'" class="tag bad">throw</span>
      <span v-if="row.origin === 'preserved'" class="tag">earlier page</span>
      <span v-if="listing.isMuted(row)" class="tag">muted</span>
      <span
        v-if="location"
        class="location end clipped"
        :class="{ opens: opener }"
        :title="opener ? `Open ${location.path} in ${opener.place} (Enter)` : location.path"
        @click="opener?.open(location)"
        >{{ location.label }}</span
      >
    </span>
    <span class="line">
      <span class="clipped">{{ firstIssueOf(row) }}</span>
      <span v-if="further > 0" class="quiet">+{{ further }}</span>
      <span class="quiet end">{{ showTime(violation.lastSeen) }}</span>
    </span>
  </div>
</template>
