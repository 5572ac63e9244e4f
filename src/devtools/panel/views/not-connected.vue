<script setup lang="ts">
import { PROTOCOL_VERSION } from '../../protocol.js'
import { usePanel } from '../model/panel.js'

const { status } = usePanel().log
</script>

<template>
  <div v-if="!status.asked" class="empty"><p>Connecting to the page…</p></div>
  <div v-else-if="status.otherVersion !== undefined" class="empty">
    <h2>This page has another version of Storeguard</h2>
    <p>
      It speaks protocol version {{ status.otherVersion }}, and this panel version
      {{ PROTOCOL_VERSION }}.
      <template v-if="status.otherVersion > PROTOCOL_VERSION">
        Load the extension from the app's <code>node_modules/storeguard/dist/extension</code>.
      </template>
      <template v-else>Update the app's <code>storeguard</code> package.</template>
    </p>
  </div>
  <div v-else-if="status.malformed" class="empty">
    <h2>The panel cannot read this page's answers</h2>
    <p>Something else may be using <code>__STOREGUARD__</code>. Reload the page.</p>
  </div>
  <div v-else class="empty">
    <h2>Storeguard is not running on this page</h2>
    <p>
      Open an app that imports <code>storeguard</code>. A production build shows up only after
      <code>_t.configure({ devtools: true })</code>.
    </p>
  </div>
</template>
