"""Lives under raised stress, and what they say of life at use conditions."""
