class Total {
  clicks: number = $state(0)
}

export const total = new Total()
