<script setup lang="ts">
import { computed } from 'vue'
import type { ListItem } from '../model/listing.js'
import { openersFor } from '../model/openers.js'
import { usePanel } from '../model/panel.js'
import { fromWords, showSource } from '../model/provenance.js'
import { firstIssueOf, locationOf } from '../model/row.js'
import { plural, showBriefly, showEchoes, showTime } from '../wording.js'
import PanelIcon from './panel-icon.vue'

const FRESH_MS = 1500

const { item } = defineProps<{ item: ListItem }>()
const panel = usePanel()
const { listing } = panel
const row = computed(() => item.row)
const opener = computed(() => openersFor(panel, item.row)[0])
const violation = computed(() => item.row.violation)
/** An echo's origin is that of its cause, which stands above it. */
const origin = computed(() => (item.cause ? undefined : violation.value.origin))
// Until the map is read, the line would be wrong.
const location = computed(() =>
  item.row.late.sources || item.row.status !== 'live' ? locationOf(item.row) : undefined,
)
/** The message has a headline, and then a line for each different issue. */
const further = computed(() => violation.value.message.split('\n').length - 2)
const fresh = computed(() => Date.now() - violation.value.lastSeen < FRESH_MS)
</script>

<template>
  <div class="row" :class="{ echo: item.cause, mended: violation.mended }">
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
      <span v-if="violation.mended" class="tag good" title="The value fits its type as it is now"
        >mended</span
      >
      <span v-else-if="violation.mode === 'throw'" class="tag bad">throw</span>
      <span v-if="violation.advisory" class="tag" title="It never throws, and fails no test"
        >advisory</span
      >
      <span v-if="row.status === 'preserved'" class="tag">earlier page</span>
      <span v-if="listing.mutes.has(row)" class="tag">muted</span>
      <span
        v-if="violation.cause && !item.cause"
        class="tag"
        title="Its cause is mended, or no longer in the log"
        >echo</span
      >
      <span
        v-if="origin"
        class="origin quiet clipped"
        :title="`${fromWords(origin)} ${showSource(origin)}`"
      >
        {{ fromWords(origin).toLowerCase() }} {{ origin.label }}
      </span>
      <span
        v-if="location"
        class="location end clipped"
        :class="{ opens: opener }"
        :title="opener ? `Open ${location.path} in ${opener.place} (Enter)` : location.path"
        @click="opener?.open(location)"
        >{{ listing.labelOf(location) }}</span
      >
    </span>
    <span class="line">
      <span class="clipped">{{ firstIssueOf(row) }}</span>
      <span v-if="further > 0" class="quiet">+{{ further }}</span>
      <span
        v-if="item.echoCount"
        class="echoes"
        :class="{ open: item.isOpen }"
        :title="
          item.isOpen ? 'Hide what follows from it (Left)' : 'Show what follows from it (Right)'
        "
        @click.stop="listing.setOpen(row, !item.isOpen)"
      >
        <PanelIcon name="caret" />{{ showEchoes(item.echoCount) }}
      </span>
      <span class="quiet end">{{ showTime(violation.lastSeen) }}</span>
    </span>
  </div>
</template>
