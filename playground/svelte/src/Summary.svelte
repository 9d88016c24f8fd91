<script>
  import { total } from './total.svelte'
</script>

<p>In all: {total.clicks}</p>
