"""Is Weibull a fair model? The START sheet's seven properties, judged by simulation."""
