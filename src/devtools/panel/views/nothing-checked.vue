<template>
  <div class="empty">
    <h2>Nothing is being checked</h2>
    <p>The mode is Bypass. Choose Warn or Throw to check again.</p>
  </div>
</template>
