<script lang="ts">
  import Counter from './Counter.svelte'
  import Summary from './Summary.svelte'
</script>

<h1>Svelte</h1>
<Counter label="Clicks" />
<Summary />
<p><button id="plain">A button that the counter's styles do not reach</button></p>
