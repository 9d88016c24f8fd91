<script lang="ts">
  import { total } from './total.svelte'

  const { label }: { label: string } = $props()
  let count = $state(0)

  function add(): void {
    count += 1
    total.clicks += 1
  }
</script>

<button id="count" onclick={add}><span>{label}: {count}</span></button>

<style lang="scss">
  @use './theme';

  button {
    color: theme.$accent;
    padding: 4px;
  }
</style>
