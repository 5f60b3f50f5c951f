description: 13 more weeks of UI, for a year
shock:
  changes:
    ui:
      duration: {kind: step, size: 13 weeks, months: 12}
