description: A payroll tax cut of 0.5% of pay, for a year
shock:
  changes:
    government:
      payroll_tax_cut: {kind: step, size: 0.005, months: 12}
