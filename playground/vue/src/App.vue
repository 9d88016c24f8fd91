<script setup lang="ts">
import Counter from './Counter.vue'
</script>

<template>
  <h1 :class="$style.title"><img src="./dot.svg" alt="" /> Vue</h1>
  <Counter label="Clicks" unit="times" />
  <p><button id="plain">A button that the counter's styles do not reach</button></p>
</template>

<style module>
.title {
  letter-spacing: 2px;
}
</style>
