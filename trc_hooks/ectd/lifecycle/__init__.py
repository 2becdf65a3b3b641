"""Works out an application's studies from its sequences."""
