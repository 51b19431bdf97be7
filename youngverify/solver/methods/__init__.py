"""The methods that find a solution. `order` lists them."""
