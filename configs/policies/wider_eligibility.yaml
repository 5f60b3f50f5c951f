description: UI for 20% more of job losers, for a year
shock:
  changes:
    ui:
      take_up: {kind: step, size: 0.2, months: 12}
