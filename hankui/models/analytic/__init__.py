"""The economies of Kekre's (2023) appendix A; docs/analytic.md numbers their equations."""
