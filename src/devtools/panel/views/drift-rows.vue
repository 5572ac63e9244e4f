<script setup lang="ts">
import { computed, ref } from 'vue'
import type { SourceCount } from '../../../drift/report.js'
import type { Frame } from '../../../report/violation.js'
import { showFrequency, showSeen, showWidening } from '../model/drift.js'
import type { DriftGroup, DriftLine } from '../model/drift.js'
import { declarationOpener } from '../model/openers.js'
import { usePanel } from '../model/panel.js'
import { showDeclaration } from '../model/provenance.js'
import { plural, showNumber } from '../wording.js'
import FixButton from './fix-button.vue'
import PanelIcon from './panel-icon.vue'

const { group, startsOpen } = defineProps<{ group: DriftGroup; startsOpen: boolean }>()

const panel = usePanel()
const chosen = ref<boolean>()
const open = computed(() => chosen.value ?? startsOpen)
/** The key of the line whose sources are all listed. */
const listed = ref<string>()

const noteCount = computed(() => group.findings.filter(({ kind }) => kind !== 'lie').length)

function openerOf(declaredAt: Frame | undefined): (() => void) | undefined {
  const { guard } = group
  return guard && declarationOpener(panel, { status: 'live', page: guard.page, guard }, declaredAt)
}

function declarationOf({ declared, name, expected }: DriftLine): string {
  return declared ?? [name, expected].filter(Boolean).join(': ')
}

function listSources(sources: SourceCount[]): string {
  return sources.map(({ label, count }) => `${label}: ${showNumber(count)}`).join('\n')
}

/** A share that is not none shows as a sliver at least. */
function shareOf({ kind, count, of }: DriftLine): string {
  return kind === 'unseen' || !of ? '0' : `max(2px, ${(100 * count) / of}%)`
}
</script>

<template>
  <tbody>
    <tr class="heading">
      <th colspan="5" scope="rowgroup">
        <div class="line">
          <button class="line name" :aria-expanded="open" @click="chosen = !open">
            <PanelIcon name="caret" /> <b class="clipped">{{ group.name }}</b>
          </button>
          <template v-if="group.declaredAt">
            <button
              v-if="openerOf(group.declaredAt)"
              class="location opens clipped"
              title="Open in your editor"
              @click="openerOf(group.declaredAt)!()"
            >
              {{ showDeclaration(group.declaredAt) }}
            </button>
            <span v-else class="location clipped">{{ showDeclaration(group.declaredAt) }}</span>
          </template>
          <span class="quiet clipped seen" :title="listSources(group.sources)">
            {{ showSeen(group) }}
          </span>
          <span
            v-if="group.sampled"
            class="tag"
            title="Of a large reply only some rows are counted, and of a busy endpoint the latest replies. Every row is still checked."
          >
            sample
          </span>
          <span v-if="!open" class="end" :class="group.lies ? 'tally' : 'quiet'">
            {{ group.lies || plural(noteCount || group.lines.length, 'note') }}
          </span>
        </div>
      </th>
    </tr>
    <template v-if="open">
      <tr
        v-for="line in group.lines"
        :key="line.key"
        class="finding"
        :class="line.kind === 'lie' && !line.ignored ? 'lie' : 'note'"
      >
        <th scope="row" class="code">
          <button
            v-if="openerOf(line.declaredAt)"
            class="declaration"
            :title="`Open ${showDeclaration(line.declaredAt!)} in your editor`"
            @click="openerOf(line.declaredAt)!()"
          >
            {{ declarationOf(line) }}
          </button>
          <template v-else>{{ declarationOf(line) }}</template>
        </th>
        <td>
          <span class="code came">{{ line.came }}</span>
          <span v-if="line.ignored" class="tag">ignored</span>
          <span v-else-if="line.kind !== 'lie'" class="tag" title="The type allows this."
            >note</span
          >
          <div v-if="line.remark" class="quiet">{{ line.remark }}</div>
        </td>
        <td class="frequency">
          <span :title="line.of ? undefined : 'From the log, which does not count what was right.'">
            {{ line.frequency }}
          </span>
          <span class="share" :class="{ unknown: !line.of }">
            <span :style="{ width: shareOf(line) }" />
          </span>
        </td>
        <td class="sources quiet">
          <template v-if="listed === line.key">
            <div v-for="{ label, count } in line.sources" :key="label">
              {{ label }} · {{ showNumber(count) }}
            </div>
          </template>
          <div v-else class="line" :title="listSources(line.sources)">
            <span class="clipped">{{ line.sources[0]?.label }}</span>
            <button
              v-if="line.sources.length > 1"
              class="link"
              :aria-label="`Show all ${line.sources.length} sources of ${line.name}`"
              @click="listed = line.key"
            >
              +{{ line.sources.length - 1 }}
            </button>
          </div>
        </td>
        <td class="remedy">
          <div v-if="group.guard" class="line">
            <template v-if="line.rename">
              <span class="code clipped widening">{{ line.rename.renameTo }}</span>
              <FixButton label="Rename" :targets="[line.rename]" :page="group.guard.page" />
            </template>
            <span v-else-if="showWidening(line)" class="code clipped widening">
              {{ showWidening(line) }}
            </span>
            <span
              v-else-if="line.kind === 'lie'"
              class="quiet"
              title="A fix only widens a type by ?, null or a literal. Here the server or a conversion is probably wrong."
            >
              no fix offered
            </span>
            <FixButton v-if="line.target" :targets="[line.target]" :page="group.guard.page" />
          </div>
        </td>
      </tr>
      <tr v-if="group.unseen.length" class="keys">
        <td colspan="5">
          <span class="quiet">Never seen:</span>
          <code v-for="{ field, name } in group.unseen" :key="field">{{ name }}</code>
        </td>
      </tr>
      <tr v-if="group.undeclared.length" class="keys">
        <td colspan="5">
          <span class="quiet">Sent, and not declared:</span>
          <span v-for="key in group.undeclared" :key="key.name" :title="listSources(key.sources)">
            <code>{{ key.name }}</code> <span class="quiet">{{ showFrequency(key) }}</span>
          </span>
        </td>
      </tr>
    </template>
  </tbody>
</template>
