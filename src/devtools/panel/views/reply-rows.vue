<script setup lang="ts">
import { computed, ref } from 'vue'
import type { RepliesReport } from '../../protocol.js'
import type { Report } from '../model/reports.js'
import { plural } from '../wording.js'
import CheckFigures from './check-figures.vue'
import GroupHeading from './group-heading.vue'
import LooseNotes from './loose-notes.vue'
import ScopeMode from './scope-mode.vue'

const { startsOpen } = defineProps<{
  replies: Report<RepliesReport>
  /** The checks that pass the filters. */
  shown: RepliesReport['checked']
  startsOpen: boolean
}>()

const chosen = ref<boolean>()
const open = computed(() => chosen.value ?? startsOpen)

function nameOf(subject: string): string {
  return subject.replace(/^replies\./, '')
}
</script>

<template>
  <tbody>
    <tr class="store">
      <GroupHeading
        :model-value="open"
        name="replies"
        :summary="plural(replies.checked.length, 'check')"
        :is-gap="false"
        @update:model-value="chosen = $event"
      />
      <CheckFigures :of="replies.checked" />
      <td><ScopeMode :guard="replies.guard" scope="replies" :in-force="replies.mode" /></td>
    </tr>
    <template v-for="check in open ? shown : []" :key="`${check.subject} ${check.type}`">
      <tr>
        <th scope="row">
          <div class="clipped" :title="check.subject">{{ nameOf(check.subject) }}</div>
          <div class="narrow-only clipped code quiet" :title="check.type">{{ check.type }}</div>
        </th>
        <td class="wide-only">
          <span class="line">
            <span class="code clipped" :title="check.type">{{ check.type }}</span>
            <span class="tag">{{ check.by === 'route' ? 'OpenAPI' : 'inferred' }}</span>
          </span>
        </td>
        <CheckFigures :of="[check]" />
        <td><ScopeMode :guard="replies.guard" :scope="check.subject" :in-force="check.mode" /></td>
      </tr>
      <LooseNotes v-if="check.loose?.length" :notes="check.loose" />
    </template>
  </tbody>
</template>
