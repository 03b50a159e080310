"""What dispatchers hold: tables of stops and couriers, matrices, and VROOM requests."""
