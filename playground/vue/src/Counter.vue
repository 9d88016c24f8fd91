<script setup lang="ts">
import { computed, ref } from 'vue'
import type { CounterProps } from './props.ts'

defineProps<CounterProps>()
const count = ref<number>(0)
const size = computed(() => `${16 + count.value}px`)
</script>

<template>
  <button id="count" @click="count += 1">{{ label }}: {{ count as number }}</button>
</template>

<style scoped lang="scss">
@use './theme';

button {
  color: theme.$accent;
  font-size: v-bind(size);
  padding: 4px;
}
</style>
