<script setup lang="ts">
import { computed, reactive, ref } from 'vue'
import type { ComponentsReport } from '../../protocol.js'
import type { Report } from '../model/reports.js'
import { plural } from '../wording.js'
import CheckFigures from './check-figures.vue'
import GroupHeading from './group-heading.vue'
import LooseNotes from './loose-notes.vue'
import ScopeMode from './scope-mode.vue'

type Component = ComponentsReport['components'][number]

const { report, startsOpen, showsProps } = defineProps<{
  report: Report<ComponentsReport>
  /** The components that pass the filters, each with its props that do. */
  shown: { component: Component; props: Component['props'] }[]
  startsOpen: boolean
  /** Whether each component starts open too. */
  showsProps: boolean
}>()

const chosen = ref<boolean>()
const open = computed(() => chosen.value ?? startsOpen)
const chosenComponents = reactive(new Map<string, boolean>())

const summary = computed(() => {
  const count = plural(report.components.length, 'component')
  return report.components.some(({ advisory }) => advisory) ? `${count} · advisory` : count
})

const keyOf = ({ file, name }: Component): string => `${file} ${name}`
const isOpen = (component: Component): boolean =>
  chosenComponents.get(keyOf(component)) ?? showsProps
const guardedOf = ({ props }: Component): number => props.filter(({ type }) => type).length

function summaryOf(component: Component): string {
  const { gap, props, file } = component
  const loose = props.filter((prop) => prop.loose?.length).length
  const counts = `${guardedOf(component)} of ${props.length} guarded${loose ? `, ${loose} loosely` : ''}`
  return `${gap ?? counts} · ${file}`
}
</script>

<template>
  <tbody>
    <tr class="store">
      <GroupHeading
        :model-value="open"
        name="props"
        :summary="summary"
        :is-gap="false"
        @update:model-value="chosen = $event"
      />
      <CheckFigures :of="report.components.flatMap(({ props }) => props)" />
      <td><ScopeMode :guard="report.guard" scope="props" :in-force="report.mode" /></td>
    </tr>
    <template v-for="({ component, props }, index) in open ? shown : []" :key="index">
      <tr class="component">
        <GroupHeading
          :model-value="isOpen(component)"
          :name="component.name"
          :summary="summaryOf(component)"
          :is-gap="!guardedOf(component)"
          @update:model-value="chosenComponents.set(keyOf(component), $event)"
        />
        <CheckFigures :of="component.props" />
        <td>
          <ScopeMode
            v-if="!component.gap"
            :guard="report.guard"
            :scope="`props.${component.name}`"
            :in-force="component.mode"
          />
        </td>
      </tr>
      <template v-for="prop in isOpen(component) ? props : []" :key="prop.name">
        <tr class="prop">
          <th scope="row">
            <div class="clipped" :title="prop.name">{{ prop.name }}</div>
            <div class="narrow-only clipped" :class="prop.type ? 'code quiet' : 'gap'">
              {{ prop.type ?? 'not guarded' }}
            </div>
          </th>
          <td class="wide-only">
            <div class="clipped" :class="prop.type ? 'code' : 'gap'" :title="prop.type">
              {{ prop.type ?? 'not guarded' }}
            </div>
          </td>
          <CheckFigures :of="[prop]" />
          <td />
        </tr>
        <LooseNotes v-if="prop.loose?.length" class="prop" :notes="prop.loose" />
      </template>
    </template>
  </tbody>
</template>
