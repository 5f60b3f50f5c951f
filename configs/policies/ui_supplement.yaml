description: A flat UI supplement, for a year
shock:
  changes:
    ui:
      supplement: {kind: step, size: 0.03, months: 12} # of a month's output per worker; `size: $50 a week` also works
