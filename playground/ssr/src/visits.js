// It stands for a pool of connections: an edit to the API does not run it again.
export const visits = { count: 0 }
