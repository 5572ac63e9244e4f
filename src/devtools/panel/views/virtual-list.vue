<script setup lang="ts" generic="Item extends { key: string }">
import { useVirtualList } from '@vueuse/core'
import { computed, nextTick, useId, watch } from 'vue'

const { items, itemHeight } = defineProps<{ items: Item[]; itemHeight: number; label: string }>()
const selected = defineModel<string>()

const id = useId()
const source = computed(() => items)
const { list, containerProps, wrapperProps } = useVirtualList(source, { itemHeight, overscan: 8 })
const container = containerProps.ref
const activeId = computed(() => {
  const active = list.value.find(({ data }) => data.key === selected.value)
  return active && `${id}-${active.index}`
})

function indexOf(key?: string): number {
  return items.findIndex((item) => item.key === key)
}

function reveal(): void {
  const [element, top] = [container.value, indexOf(selected.value) * itemHeight]
  if (!element || top < 0) return
  element.scrollTop = Math.min(
    top,
    Math.max(element.scrollTop, top + itemHeight - element.clientHeight),
  )
}

function move(event: KeyboardEvent): void {
  const at = indexOf(selected.value)
  const page = Math.max(1, Math.floor(container.value!.clientHeight / itemHeight))
  const target = {
    ArrowDown: at + 1,
    ArrowUp: at - 1,
    PageDown: at + page,
    PageUp: at - page,
    Home: 0,
    End: Infinity,
  }[event.key]
  if (target === undefined) return
  event.preventDefault()
  selected.value = items[Math.max(0, Math.min(items.length - 1, target))]?.key
}

watch(selected, () => nextTick(reveal))

// Rows that arrive above must not push away what a person has scrolled to. And a list that has become
// shorter must not stay scrolled past its end, where it would be blank.
watch(source, (_items, before) => {
  const element = container.value
  if (!element?.scrollTop) return
  const { scrollTop } = element
  const from = Math.floor(scrollTop / itemHeight)
  const to = indexOf(before[from]?.key)
  const end = Math.max(0, items.length * itemHeight - element.clientHeight)
  const wanted = Math.min(end, to < 0 ? scrollTop : scrollTop + (to - from) * itemHeight)
  if (wanted === scrollTop) return
  void nextTick(() => {
    element.scrollTop = wanted
    containerProps.onScroll()
  })
})

defineExpose({ focus: () => container.value?.focus() })
</script>

<template>
  <div
    v-bind="containerProps"
    class="list"
    role="listbox"
    tabindex="0"
    :aria-label="label"
    :aria-activedescendant="activeId"
    @keydown="move"
  >
    <div v-bind="wrapperProps">
      <div
        v-for="{ data, index } in list"
        :id="`${id}-${index}`"
        :key="data.key"
        role="option"
        :style="{ height: `${itemHeight}px` }"
        :aria-selected="data.key === selected"
        :aria-posinset="index + 1"
        :aria-setsize="items.length"
        @click="selected = data.key"
      >
        <slot :item="data" />
      </div>
    </div>
  </div>
</template>
