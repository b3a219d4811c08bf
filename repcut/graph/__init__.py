"""Array graphs and the flow kernels that the approximation layer and the exact engine run on."""
