

TABLE: object
