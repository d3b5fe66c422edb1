"""What several designs share: plans for batches of samples, and the working of estimates."""
