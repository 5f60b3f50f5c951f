# A higher benefit for this month alone: redistribution, with no effect on precautionary saving.
shock:
  changes:
    ui.benefit: {kind: step, size: 5, unit: percent, months: 1}
