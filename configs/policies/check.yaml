description: A one-off check to every worker
shock:
  changes:
    government:
      transfer: {kind: step, size: 0.05, months: 1} # of a month's output per worker; `size: $1200` also works
